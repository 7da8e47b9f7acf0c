"""The package's logger. INFO has the route taken and each phase's seconds; DEBUG has each step."""

import logging

log = logging.getLogger("nx_labeltsp")
