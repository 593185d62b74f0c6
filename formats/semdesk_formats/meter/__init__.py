"""SEM-MDP meter messages and Net Demand Adjustment transactions as XML."""
