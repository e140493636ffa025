"""From a plan that is under way to the instance of what is left to decide."""
