"""Stands for MadSpin, and only says that it was reached."""

print("MadSpin ran")
raise SystemExit
