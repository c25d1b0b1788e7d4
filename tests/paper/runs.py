"""The runs behind the figures of the paper's section 4, by name."""

from published import settings

KNUDSEN = (1, 1e-1, 1e-2, 1e-3, 1e-6)
TUBES = {"sod": (4.5, 0.5), "lax": (8, 0.5), "shu_osher": (10, 0)}  # Vc, and the x at which f is drawn
MOMENT_BOXES = {"smooth": 6} | {name: box for name, (box, _) in TUBES.items()}
ORDER_KNUDSEN = (1, 1e-1, 1e-2, 1e-6)
LIMIT_KNUDSEN = (1e-3, 1e-4, 1e-5, 1e-6, 1e-7)
FLUXES = ("left-right", "right-left", "central")
SHOCK_MODELS = ("bgk", "es-bgk", "shakhov")


def all_runs():
    """{name: (example, overrides)}, with the longest first."""
    runs = {}
    fine = {"velocity_points": 200}
    for eps in ORDER_KNUDSEN:
        runs["orders", eps, "fine"] = (
            "shu_osher",
            settings(10, gas_knudsen=eps, scheme_tvb=1, mesh_elements=800, **fine),
        )
    for a0 in (11, 40):
        runs["mixed", a0, "fine"] = f"mixed_regime_{a0}", settings(10, mesh_elements=200, **fine)
    direct = {"scheme_equations": "direct", "scheme_integrator": "imex-euler", "mesh_nodes": 1, "mesh_elements": 1000}
    runs["mixed", "direct", "fine"] = "mixed_regime_40", settings(10, parameters_eps0=1e-3, **direct)
    runs["mixed", "direct", 3] = "mixed_regime_40", settings(10, parameters_eps0=1e-3)

    for nodes in (1, 2, 3):
        for a0 in (11, 40):
            runs["mixed", a0, nodes] = f"mixed_regime_{a0}", settings(10, mesh_nodes=nodes)
        for eps in ORDER_KNUDSEN:
            coarse = settings(10, gas_knudsen=eps, scheme_tvb=1, mesh_elements=100, mesh_nodes=nodes)
            runs["orders", eps, nodes] = "shu_osher", coarse
    for name, (box, _) in TUBES.items():
        for eps in KNUDSEN:
            runs[name, eps, box] = name, settings(box, gas_knudsen=eps)
    for name, box in MOMENT_BOXES.items():
        longer = {"mesh_elements": 100, "time_end": 1} if name == "smooth" else {}
        for eps in (1, 1e-6):
            for size in (box, 2 * box):
                runs[name, eps, size] = name, settings(size, gas_knudsen=eps, **longer)
    for eps in LIMIT_KNUDSEN:
        for equations in ("micro-macro", "navier-stokes"):
            start = {"time_end": 0.01, "scheme_limiter": "none", "initial_deviation": "relaxed"}
            runs["limit", eps, equations] = "sod", settings(9, gas_knudsen=eps, scheme_equations=equations, **start)
    for variant in (1, 2):
        for flux in FLUXES:
            runs["schemes", variant, flux] = "sod", settings(4.5, scheme_variant=variant, scheme_flux=flux)
    for model in SHOCK_MODELS:
        runs["shock", model] = "normal_shock", {"gas.collisions": model}
    return runs
