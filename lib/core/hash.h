/* The hash behind the checksums. File formats depend on it, so it may never change. */
#ifndef PD_CORE_HASH_H
#define PD_CORE_HASH_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* The finaliser of the SplitMix64 generator (Steele, Lea and Flood, 2014). */
static inline uint64_t pd_scramble(uint64_t bits) {
  bits = (bits ^ (bits >> 30U)) * UINT64_C(0xbf58476d1ce4e5b9);
  bits = (bits ^ (bits >> 27U)) * UINT64_C(0x94d049bb133111eb);
  return bits ^ (bits >> 31U);
}

/* Of `bits` at a place. It is one to one in the bits, so a sum of these shows any single change,
 * and has no order to depend on. */
static inline uint64_t pd_hash(uint64_t place, uint64_t bits) {
  return pd_scramble(pd_scramble(place + 1) ^ bits);
}

/* The two zeros are one. No arithmetic is used, as a host may have it flush small values. */
static inline uint64_t pd_hash_double(uint64_t place, double value) {
  uint64_t bits = 0;
  memcpy(&bits, &value, sizeof bits);
  return pd_hash(place, bits << 1U == 0 ? 0 : bits);
}

/* Of bytes from a place on, one to a word. */
static inline uint64_t pd_hash_bytes(uint64_t place, const void *bytes, size_t count) {
  uint64_t sum = 0;
  for (size_t i = 0; i < count; ++i)
    sum += pd_hash(place + i, ((const unsigned char *)bytes)[i]);
  return sum;
}

#endif
