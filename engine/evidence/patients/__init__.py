"""How much sooner do patients die? A cohort of patients against a life table, with no need for causes of death."""

from engine.evidence.patients.findings.centres import centres
from engine.evidence.patients.findings.competing_exits import competing_exits
from engine.evidence.patients.findings.excess_mortality import excess_mortality
from engine.evidence.patients.findings.mortality_ratio import mortality_ratio
from engine.evidence.patients.findings.net_survival import net_survival
from engine.evidence.patients.findings.smr import smr

__all__ = ["centres", "competing_exits", "excess_mortality", "mortality_ratio", "net_survival", "smr"]
