"""The ITU's digital climate maps, which users supply: they may not be passed on."""
