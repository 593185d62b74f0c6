"""The product's own tables of figures and standing data."""
