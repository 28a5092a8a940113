"""A cohort from a user's file. Its rows are personal health data: messages give places and reasons, never values."""

from engine.tables.people.cohort_file import CohortFile, read_cohort
from engine.tables.people.description import Description, Variable, describe
from engine.tables.people.rejections import Rejected, Rejection
from engine.tables.people.roles import ROLES, Layout, Role, role_named

__all__ = [
    "ROLES",
    "CohortFile",
    "Description",
    "Layout",
    "Rejected",
    "Rejection",
    "Role",
    "Variable",
    "describe",
    "read_cohort",
    "role_named",
]
