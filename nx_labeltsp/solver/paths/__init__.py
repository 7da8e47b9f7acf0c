"""The search on paths from home, which is strong where constraints leave few orders.

It is dynamic programming for the TSPTW and the SOP, bounded by a state-space relaxation with
Lagrangian prices. Read `rounds`.
"""
