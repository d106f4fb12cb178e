! Maximises -(a - 1)² - (b - 2)² - (b - a)² with its packed Hessian, in one Newton step.
module hilltop
  use ravine
  implicit none
  integer, parameter :: dp = ravine_real
contains
  subroutine hill(x, values, ok, jacobian)
    real(dp), intent(in) :: x(:)
    real(dp), intent(out) :: values(:)
    logical, intent(inout) :: ok
    real(dp), intent(out), optional :: jacobian(:, :)
    ok = .true.
    values = -(x(1) - 1)**2 - (x(2) - 2)**2 - (x(2) - x(1))**2
    if (present(jacobian)) jacobian(:, 1) = [2 - 4*x(1) + 2*x(2), 4 + 2*x(1) - 4*x(2)]
  end subroutine
  subroutine curvature(x, weights, entries, ok)
    real(dp), intent(in) :: x(:), weights(:)
    real(dp), intent(out) :: entries(:)
    logical, intent(inout) :: ok
    ok = size(x) == 2
    entries = weights(1)*[-4, 2, -4]
  end subroutine
end module

program curved
  use hilltop
  implicit none
  type(ravine_solver) :: solver
  call solver%create()
  call solver%add_variable("a", start=0.0_dp)
  call solver%add_variable("b", start=0.0_dp)
  call solver%set_flags(ravine_gradients + ravine_maximize)
  call solver%set_function(hill)
  call solver%set_form(1, ravine_concave)
  call solver%set_hessian_pattern([1, 1, 2], [1, 2, 2], curvature)
  call solver%set_pipeline("newton")
  if (.not. solver%run()) error stop 1
  print "(a)", solver%json()
  call solver%set_hessian_pattern([1, 1, 2], [1, 2])
  if (solver%run()) error stop 2
  print "(a)", solver%error()
  call solver%destroy()
end program
