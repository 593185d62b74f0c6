"""Meter data for SEM-MDP messages (Agreed Procedure 16), and the Net Demand Adjustment transaction (Appendix J)."""
