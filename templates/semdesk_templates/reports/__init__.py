"""The exported workbooks. Three calculate with live formulas; two report what the program found."""

EXPORT_KINDS = {
    "make-whole": "Make-whole before and with Mod_34_18, by Contiguous Operating Period",
    "difference": "Difference charges without and with Mod_09_22",
    "net-demand": "Settlement Net Demand and the charges on it",
    "reconciliation": "Statements against the shadow settlement, by cause",
    "forecast": "What the reruns should pay or take back, and when",
}
