"""One module for each command, named as the command, with a function `command`.

`--help` loads them all, so each imports the layers below only inside its functions. A module's
`EPILOG`, if it has one, ends its help.
"""
