"""The names that users choose from for a link; the first of each is the default."""

ATMOSPHERES = ("full", "rain", "none")
STANDARDS = ("dvb-s2x", "dvb-s2")
LINK_QUANTITIES = ("margin", "cn", "availability", "dish", "throughput", "fade")
