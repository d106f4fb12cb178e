! The temperature along a rod that heats itself, u'' + exp(u) = 0 with cold ends, and the three
! diagonals of its Jacobian.
module heated_rod
  use ravine
  implicit none
  integer, parameter :: dp = ravine_real, n = 201
contains
  subroutine heat(u, values, ok, jacobian)
    real(dp), intent(in) :: u(:)
    real(dp), intent(out) :: values(:)
    logical, intent(inout) :: ok
    real(dp), intent(out), optional :: jacobian(:, :)
    real(dp), parameter :: conductance = (n + 1)**2
    ok = all(u < 100)
    values = conductance*(eoshift(u, -1) - 2*u + eoshift(u, 1)) + exp(u)
    if (present(jacobian)) then
      jacobian(:n, 1) = exp(u) - 2*conductance
      jacobian(n + 1:, 1) = conductance
    end if
  end subroutine
end module

program rod
  use heated_rod
  implicit none
  type(ravine_solver) :: solver
  real(dp) :: u(n)
  character(16) :: name
  integer :: i

  call solver%create()
  do i = 1, n
    write (name, "(a, i0, a)") "u[", i, "]"
    call solver%add_variable(name, start=0.0_dp)
  end do
  call solver%set_residuals(n)
  ! The diagonal, then the entries below it, then those above.
  call solver%set_jacobian_pattern(rows=[(i, i=1, n), (i, i=2, n), (i, i=1, n - 1)], &
                                   columns=[(i, i=1, n), (i, i=1, n - 1), (i, i=2, n)])
  call solver%set_flags(ravine_equations + ravine_gradients)
  call solver%set_function(heat)
  call solver%set_pipeline("newton-system")
  if (.not. solver%run()) then
    print "(a)", solver%error()
    error stop
  end if
  u = solver%x()
  print "(a, f8.6, a, i0)", "middle ", u((n + 1)/2), " cost ", solver%cost()
  if (solver%status() /= ravine_converged) error stop
  call solver%destroy()
end program
