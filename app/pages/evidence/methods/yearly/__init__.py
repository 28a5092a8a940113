"""Does a yearly measure predict onset or death?"""
