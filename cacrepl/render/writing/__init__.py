"""How one term becomes text. `render/terms.py` is the way in."""
