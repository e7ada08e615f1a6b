from hypothesis import HealthCheck, settings

# Seeded and quick. There is no deadline, because a first call may have to compile.
settings.register_profile(
    "netdemic",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=30,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("netdemic")
