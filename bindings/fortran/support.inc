! Errors, arguments and callbacks on their way to and from C.
module igabem_support
  use igabem_c
  implicit none

  integer, parameter :: wp = c_double
  real(wp), parameter :: turn = 6.283185307179586_wp

  ! A point of the boundary. xy is anchor + offset, rounded; the offset keeps its digits next to a corner.
  type :: igabem_point
    real(wp) :: xy(2), normal(2), anchor(2), offset(2), parameter
    integer :: curve
  end type

  ! What a monitor is told. The step counts from 1. It is 0 within long work, and then only the stage and the
  ! fraction are set.
  type :: igabem_report
    integer :: step, unknowns, elements, iterations
    character(64) :: stage
    real(wp) :: fraction, estimate, size, energy, extrapolated_energy
  end type

  abstract interface
    real(wp) function igabem_xy_function(x, y)
      import
      real(wp), intent(in) :: x, y
    end function
    real(wp) function igabem_point_function(point)
      import
      type(igabem_point), intent(in) :: point
    end function
    function igabem_vector_function(point) result(vector)
      import
      type(igabem_point), intent(in) :: point
      real(wp) :: vector(2)
    end function
    ! A vector of x and y alone, in the form that Fortran 77 can give.
    subroutine igabem_xy_subroutine(x, y, vector)
      import
      real(wp), intent(in) :: x, y
      real(wp), intent(out) :: vector(2)
    end subroutine
    ! Returns whether to go on.
    logical function igabem_monitor_function(report)
      import
      type(igabem_report), intent(in) :: report
    end function
  end interface

  type :: callback
    type(c_funptr) :: entry = c_null_funptr
    type(c_ptr) :: user = c_null_ptr
  end type

  ! A user pointer leads to one of these, which holds one procedure. Handles cannot own it, since what is made from
  ! them calls it too. So each procedure gets one box, which stays in a list until the program ends.
  type :: box
    procedure(igabem_xy_function), pointer, nopass :: f => null()
    procedure(igabem_point_function), pointer, nopass :: f_at => null()
    procedure(igabem_monitor_function), pointer, nopass :: monitor => null()
    procedure(igabem_vector_function), pointer, nopass :: vector => null()
    procedure(igabem_xy_subroutine), pointer, nopass :: xy_vector => null()
    type(box), pointer :: next => null()
  end type
  type(box), pointer, volatile, save, private :: boxes => null()

contains

  ! As with Fortran's own statements, a failure stops the program unless `stat` is there to take it.
  subroutine fail(status, message, stat, errmsg)
    use, intrinsic :: iso_fortran_env, only: error_unit
    integer(c_int32_t), intent(in) :: status
    character(*), intent(in) :: message
    include 'status.inc'
    if (present(errmsg)) errmsg = message
    if (present(stat)) then
      stat = status
    else
      write (error_unit, '(2a)') 'igabem: ', message
      error stop 1
    end if
  end subroutine

  subroutine check(status, stat, errmsg)
    integer(c_int32_t), intent(in) :: status
    character(:), allocatable :: message
    include 'status.inc'
    if (present(stat)) stat = IGABEM_OK
    if (status == IGABEM_OK) return
    call from_c(igabem_last_error(), message)
    if (index(message, 'curve') + index(message, 'node') + index(message, 'component') > 0) then
      call fail(status, message//' (numbers in this message count from 0)', stat, errmsg)
    else
      call fail(status, message, stat, errmsg)
    end if
  end subroutine

  logical function ok(status, stat, errmsg)
    integer(c_int32_t), intent(in) :: status
    include 'status.inc'
    call check(status, stat, errmsg)
    ok = status == IGABEM_OK
  end function

  logical function holds(condition, message, stat, errmsg)
    logical, intent(in) :: condition
    character(*), intent(in) :: message
    include 'status.inc'
    holds = condition
    if (.not. holds) call fail(IGABEM_ERROR_ARGUMENT, message, stat, errmsg)
  end function

  ! Whether the arrays that are present are all for n points.
  logical function fit(n, points, values, more_points, more_values, stat, errmsg)
    integer, intent(in) :: n
    real(wp), intent(in), optional :: points(:, :), values(:), more_points(:, :), more_values(:)
    include 'status.inc'
    fit = .true.
    if (present(points)) fit = all(shape(points) == [2, n])
    if (present(more_points)) fit = fit .and. all(shape(more_points) == [2, n])
    if (present(values)) fit = fit .and. size(values) == n
    if (present(more_values)) fit = fit .and. size(more_values) == n
    fit = holds(fit, 'the arrays do not fit: points have the shape (2, n), and values the size n', stat, errmsg)
  end function

  elemental integer(c_int64_t) function long(n)
    integer, intent(in) :: n
    long = int(n, c_int64_t)
  end function

  ! A number too large for C stays too large for the library.
  integer(c_int32_t) function small(n, default)
    integer, intent(in), optional :: n
    integer, intent(in) :: default
    small = int(default, c_int32_t)
    if (present(n)) small = int(max(-2147483647, min(n, 2147483647)), c_int32_t)
  end function

  ! The first constant of each list is its default.
  integer(c_int32_t) function choice(constant)
    integer(c_int32_t), intent(in), optional :: constant
    choice = 0
    if (present(constant)) choice = constant
  end function

  real(wp) function given(x, default)
    real(wp), intent(in), optional :: x
    real(wp), intent(in) :: default
    given = default
    if (present(x)) given = x
  end function

  ! The address of a contiguous target, or null if it is absent.
  type(c_ptr) function at(x)
    real(wp), optional, target :: x(*)
    at = c_null_ptr
    if (present(x)) at = c_loc(x)
  end function

  type(c_ptr) function at_one(x)
    real(wp), optional, target :: x
    at_one = c_null_ptr
    if (present(x)) at_one = c_loc(x)
  end function

  subroutine make_room(n, places, xy, parameters)
    integer(c_int64_t), intent(in) :: n
    type(c_ptr), intent(out) :: places(2)
    real(wp), allocatable, intent(out), optional, target :: xy(:, :), parameters(:)
    places = c_null_ptr
    if (present(xy)) allocate (xy(2, n))
    if (present(xy)) places(1) = c_loc(xy)
    if (present(parameters)) allocate (parameters(n))
    if (present(parameters)) places(2) = c_loc(parameters)
  end subroutine

  subroutine share(numbers, first, second, third)
    integer(c_int64_t), intent(in) :: numbers(*)
    integer, intent(out), optional :: first, second, third
    if (present(first)) first = int(numbers(1))
    if (present(second)) second = int(numbers(2))
    if (present(third)) third = int(numbers(3))
  end subroutine

  ! Lists for C have one spare entry at the end, so that even an empty one has an address.
  subroutine from_zero(numbers, list, first)
    integer, intent(in), optional :: numbers(:)
    integer(c_int64_t), allocatable, intent(out), target :: list(:)
    type(c_ptr), intent(out) :: first
    if (present(numbers)) then
      allocate (list(size(numbers) + 1))
      list(:size(numbers)) = long(numbers) - 1
      first = c_loc(list)
    else
      allocate (list(1))
      first = c_null_ptr
    end if
  end subroutine

  subroutine from_one(list, numbers)
    integer(c_int64_t), intent(in) :: list(:)
    integer, allocatable, intent(out), optional :: numbers(:)
    if (present(numbers)) numbers = int(list(:size(list) - 1) + 1)
  end subroutine

  function c_string(text)
    character(*), intent(in) :: text
    character(kind=c_char) :: c_string(len_trim(text) + 1)
    c_string = transfer(trim(text)//c_null_char, c_string)
  end function

  ! Lays the texts out in `bytes`, a column for each, and lists their addresses.
  subroutine c_strings(texts, bytes, list)
    character(*), intent(in) :: texts(:)
    character(kind=c_char), intent(out), target :: bytes(:, :)
    type(c_ptr), intent(out) :: list(:)
    integer :: i
    do i = 1, size(texts)
      bytes(:len_trim(texts(i)) + 1, i) = c_string(texts(i))
      list(i) = c_loc(bytes(1, i))
    end do
  end subroutine

  subroutine from_c(pointer, text)
    type(c_ptr), intent(in) :: pointer
    character(:), allocatable, intent(out) :: text
    character(kind=c_char), pointer :: bytes(:)
    interface
      integer(c_size_t) function strlen(string) bind(c)
        import
        type(c_ptr), value :: string
      end function
    end interface
    call c_f_pointer(pointer, bytes, [strlen(pointer)])
    allocate (character(size(bytes)) :: text)
    text(:) = transfer(bytes, text)
  end subroutine

  ! The user pointer for the one procedure that is present. A box is complete before it joins the list, and never
  ! changes, so two threads that race can at worst make one box too many.
  recursive type(c_ptr) function boxed(f, f_at, monitor, vector, xy_vector)
    procedure(igabem_vector_function), optional :: vector
    procedure(igabem_xy_subroutine), optional :: xy_vector
    procedure(igabem_xy_function), optional :: f
    procedure(igabem_point_function), optional :: f_at
    procedure(igabem_monitor_function), optional :: monitor
    type(box) :: wanted
    type(box), pointer :: own
    if (present(f)) wanted%f => f
    if (present(f_at)) wanted%f_at => f_at
    if (present(monitor)) wanted%monitor => monitor
    if (present(vector)) wanted%vector => vector
    if (present(xy_vector)) wanted%xy_vector => xy_vector
    !$omp critical (igabem_boxes)
    wanted%next => boxes
    own => wanted%next
    do while (associated(own))
      if (associated(own%f, wanted%f) .or. associated(own%f_at, wanted%f_at)) exit
      if (associated(own%monitor, wanted%monitor) .or. associated(own%vector, wanted%vector)) exit
      if (associated(own%xy_vector, wanted%xy_vector)) exit
      own => own%next
    end do
    if (.not. associated(own)) then
      allocate (own, source=wanted)
      boxes => own
    end if
    !$omp end critical (igabem_boxes)
    boxed = c_loc(own)
  end function

  ! flang warns of a type that C lacks, but the standard allows it for an address that came from c_loc.
  recursive function unboxed(user) result(own)
    type(c_ptr), intent(in) :: user
    type(box), pointer :: own
    call c_f_pointer(user, own)
  end function

  ! The callback for whichever of the two is present.
  type(callback) function datum(f, f_at)
    procedure(igabem_xy_function), optional :: f
    procedure(igabem_point_function), optional :: f_at
    datum = callback()
    if (present(f_at)) then
      datum = callback(c_funloc(call_point_function), boxed(f_at=f_at))
    else if (present(f)) then
      datum = callback(c_funloc(call_xy_function), boxed(f))
    end if
  end function

  type(callback) function vector_datum(f, f_at)
    procedure(igabem_xy_subroutine), optional :: f
    procedure(igabem_vector_function), optional :: f_at
    vector_datum = callback()
    if (present(f_at)) then
      vector_datum = callback(c_funloc(call_point_function), boxed(vector=f_at))
    else if (present(f)) then
      vector_datum = callback(c_funloc(call_point_function), boxed(xy_vector=f))
    end if
  end function

  recursive integer(c_int32_t) function call_xy_function(user, points, values) bind(c, name='') result(status)
    type(c_ptr), value :: user
    type(igabem_points), intent(in) :: points
    real(c_double), intent(out) :: values(points%count)
    real(wp), pointer :: xy(:, :)
    type(box), pointer :: own
    integer :: i
    own => unboxed(user)
    call c_f_pointer(points%xy, xy, [2, size(values)])
    do i = 1, size(values)
      values(i) = own%f(xy(1, i), xy(2, i))
    end do
    status = 0
  end function

  recursive integer(c_int32_t) function call_point_function(user, points, values) bind(c, name='') result(status)
    type(c_ptr), value :: user
    type(igabem_points), intent(in) :: points
    real(c_double), intent(out) :: values(*)
    real(wp), pointer :: xy(:, :), normal(:, :), anchor(:, :), offset(:, :), parameters(:)
    integer(c_int64_t), pointer :: curve(:)
    type(box), pointer :: own
    type(igabem_point) :: point
    integer :: i
    own => unboxed(user)
    call c_f_pointer(points%xy, xy, [2, int(points%count)])
    call c_f_pointer(points%normal, normal, shape(xy))
    call c_f_pointer(points%anchor, anchor, shape(xy))
    call c_f_pointer(points%offset, offset, shape(xy))
    call c_f_pointer(points%parameter, parameters, [points%count])
    call c_f_pointer(points%curve, curve, [points%count])
    do i = 1, size(curve)
      point = igabem_point(xy(:, i), normal(:, i), anchor(:, i), offset(:, i), parameters(i), int(curve(i) + 1))
      if (associated(own%vector)) then
        values(2*i - 1:2*i) = own%vector(point)
      else if (associated(own%xy_vector)) then
        call own%xy_vector(xy(1, i), xy(2, i), values(2*i - 1:2*i))
      else
        values(i) = own%f_at(point)
      end if
    end do
    status = 0
  end function

  recursive integer(c_int32_t) function call_monitor(user, p) bind(c, name='') result(status)
    type(c_ptr), value :: user
    type(igabem_progress), intent(in) :: p
    character(:), allocatable :: stage
    type(box), pointer :: own
    type(igabem_report) :: report
    own => unboxed(user)
    call from_c(p%stage, stage)
    report = igabem_report(int(p%step + 1), int(p%unknowns), int(p%elements), int(p%iterations), '', p%fraction, &
                           p%estimate, p%size, p%energy, p%extrapolated_energy)
    report%stage = stage
    status = 1
    if (own%monitor(report)) status = 0
  end function
end module
