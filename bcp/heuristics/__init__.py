"""Upper bounds. Whatever they return is checked before it becomes the incumbent."""
