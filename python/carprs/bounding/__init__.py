"""A lower bound on the total cost, from a linear program that HiGHS solves."""
