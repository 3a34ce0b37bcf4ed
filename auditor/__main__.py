import sys

from auditor.cli.app import as_program, main

# Another program may run this module through `runpy`, and go on afterwards.
if sys.orig_argv[-len(sys.argv) :][0] in ("auditor", "-mauditor"):
    as_program()
main()
