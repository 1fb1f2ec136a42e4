"""The analyses: gain, interference and epfd."""
