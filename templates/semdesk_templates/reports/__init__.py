"""The exported workbooks. Three calculate with live formulas; two report what the program found."""
