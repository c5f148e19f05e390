"""`python -m pyksat`."""

from pyksat.cli import main

main()
