"""How much sooner do patients die?"""
