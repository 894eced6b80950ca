/* Sines and cosines that recall recent results. On a regular mesh their arguments keep coming back.
 */
#ifndef RUN_RECALL_H
#define RUN_RECALL_H

double recalled_sin(double x);
double recalled_cos(double x);

#endif
