"""Events and person-years: rates, survival, standardisation and trends."""
