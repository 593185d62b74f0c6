"""Excel: blank input templates, and reports with live formulas."""
