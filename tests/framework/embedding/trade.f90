! Two criteria in batches, under a constraint that has no slopes. It stops with a code at a fault.
module two_wells
  use ravine
  implicit none
  integer, parameter :: dp = ravine_real
  type, extends(ravine_batch_model) :: wells
    real(dp) :: limit = 0.25_dp
    integer :: points = 0, largest = 0
  contains
    procedure :: evaluate
  end type
contains
  subroutine evaluate(self, x, values, ok, jacobian)
    class(wells), intent(inout) :: self
    real(dp), intent(in) :: x(:, :)
    real(dp), intent(out) :: values(:, :)
    logical, intent(inout) :: ok(:)
    real(dp), intent(out), optional :: jacobian(:, :, :)
    self%points = self%points + size(ok)
    self%largest = max(self%largest, size(ok))
    ok = x(1, :) > -1.5_dp
    values(1, :) = x(1, :)**2
    values(2, :) = -(x(1, :) - 1)**2
    values(3, :) = x(1, :) - self%limit
    if (.not. present(jacobian)) return
    jacobian(1, 1, :) = 2*x(1, :)
    jacobian(1, 2, :) = -2*(x(1, :) - 1)
  end subroutine
end module

program trade
  use two_wells
  implicit none
  type(ravine_solver) :: solver
  type(wells), target :: model
  real(dp), allocatable :: front(:, :)
  call solver%create()
  call solver%add_variable("x")
  call solver%set_bounds([-2.0_dp], [2.0_dp])
  call solver%add_criterion("left")
  call solver%add_criterion("right", maximize=.true., weight=2.0_dp, scale=2.0_dp)
  call solver%add_constraint("limit")
  call solver%set_flags(ravine_gradients)
  call solver%set_differenced(3)
  call solver%set_batch_model(model)
  call solver%set_seed(4)
  call solver%set_pipeline("[random-search: {samples: 30}, sqp]")
  call solver%set_out("kept", resume=.true.)
  if (.not. solver%run()) error stop 1
  if (.not. solver%is_steering() .or. model%largest < 29) error stop 2
  if (any(abs(solver%multipliers() - 1) > 1e-4) .or. any(abs(solver%margins()) > 1e-5)) error stop 3
  if (abs(solver%output("left") - 0.0625_dp) > 1e-5) error stop 4
  model%points = 0
  if (.not. solver%run()) error stop 5
  if (model%points > 0) error stop 6

  call solver%set_out("")
  call solver%set_pipeline("pareto")
  if (.not. solver%run()) error stop 7
  allocate (front, source=solver%front())
  if (size(front, 2) < 5 .or. any(abs(front(2, :) - front(1, :)**2) > 1e-12)) error stop 8
  deallocate (front)
  call solver%destroy()
end program
