"""This is the shell line by which git calls our merge, as `merge.NAME.driver`."""

# Python and the shell give 1, 2 and 127 for troubles of their own, so a conflict has another.
DRIVER_CONFLICT = 10


def merge_driver_line(program: str = "aimms-lsp") -> str:
    """`program` is quoted for the shell, and has each `%` doubled.

    If it is missing or fails, git's own merge is made; if it was killed, that counts as a conflict.
    Before version 2.44, git has no names for the sides, and leaves `%X` as it is.
    """
    labels = '--marker-size=%L -L "$1" -L "$2" -L "$3"'
    return (
        'set -- %X %S %Y; test "$1" != %%X || set -- ours base theirs; '
        f"{program} merge --git-driver --path=%P {labels} %O %A %B && exit; "
        f"s=$?; test $s != {DRIVER_CONFLICT} && "
        f"git merge-file {labels} %A %O %B && test $s -lt 128"
        " || exit 1"
    )
