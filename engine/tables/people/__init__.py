"""A cohort from a user's file. Its rows are personal health data: messages give places and reasons, never values."""

from engine.tables.people.cohort_file import CohortFile, Description, describe, read_cohort
from engine.tables.people.column import Rejected
from engine.tables.people.roles import ROLES, Role, role_named

__all__ = ["ROLES", "CohortFile", "Description", "Rejected", "Role", "describe", "read_cohort", "role_named"]
