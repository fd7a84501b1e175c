! The last two arguments of every routine.
integer, intent(out), optional :: stat
character(*), intent(inout), optional :: errmsg
