"""The role that each route and callback needs. Whatever is not listed here is refused to everybody."""

from app.runtime.roles import Role

_OPEN = ("healthz", "_sign-in")
_FOR_VIEWERS = (
    "",
    "<path:path>",
    "assets/<path:filename>",
    "plotly-<version>.min.js",
    "metrics",
    "api/v1/project",
    "api/<path:path>",
    "_dash-component-suites/<string:package_name>/<path:fingerprinted_path>",
    "_dash-dependencies",
    "_dash-layout",
    "_dash-update-component",
    "_favicon.ico",
    "_reload-hash",
    "_page/frame",
    "_page/export/<kind>",
    "_library/<id>/file",
    "_data/<id>/file",
    "_data/templates/<name>",
    "_data/simulated-cohort.csv",
    "_evidence/<name>",
    # These need an analyst too if they carry a file, or are for one of `ANALYSTS_TOOLS`.
    "_tools/<name>/preview",
    "_tools/<name>/picture",
    "_tools/<name>/table",
    "_tools/<name>/finish",
)
_FOR_ANALYSTS = (
    "_library/save",
    "_library/upload",
    "_library/<id>/rename",
    "_library/<id>/duplicate",
    "_library/<id>/delete",
    "_library/<id>/restore",
    "_data/<id>/delete",
    "_data/<id>/restore",
    "_tools/<name>/job",
)
# By the rule, without the prefix.
ROUTES = (
    dict.fromkeys(_OPEN, Role.STRANGER)
    | dict.fromkeys(_FOR_VIEWERS, Role.VIEWER)
    | dict.fromkeys(_FOR_ANALYSTS, Role.ANALYST)
)
# By the name of the function.
CALLBACKS = dict.fromkeys(("build_controls", "build_assumptions", "build_dialog"), Role.VIEWER)
ANALYSTS_TOOLS = ("population", "disease", "cohort", "trend")  # they fit, save, or are of no use without a file
