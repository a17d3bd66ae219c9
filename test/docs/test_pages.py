"""The examples of the README and the manual print what they say."""

import pages

pages.main()
