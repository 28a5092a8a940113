"""Is this exposure a risk factor?"""
