"""What the launcher runs. As a script, it imports from its own folder and not the user's."""
import sys

from kinflux_plot.command import main

sys.exit(main(sys.argv[1:]))
