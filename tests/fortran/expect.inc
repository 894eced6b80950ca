! For a module that has the counts `passed` and `failed`.
subroutine expect(condition, what)
  logical, intent(in) :: condition
  character(*), intent(in) :: what
  passed = passed + merge(1, 0, condition)
  failed = failed + merge(0, 1, condition)
  if (.not. condition) print '(4a)', 'failed: ', what, '; last message: ', posdiv_error_message()
end subroutine

subroutine report_counts()
  print '(i0, a, i0, a)', passed, ' passed, ', failed, ' failed'
  if (failed > 0) stop 1
end subroutine
