"""“Use in a scenario”: turning a finding's ratio into a risk factor, or into the mortality of the ill."""
