"""The window. It shows what the actions give, and holds no rule."""
