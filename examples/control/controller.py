"""A PI controller that holds a room at 21 °C, with a heater of 3 kW."""
import tactus

with tactus.Signals(state={"integral": 0.0}) as signals:
    for time in signals:
        error = 21 - signals["temperature"]
        wanted = 0.4 * error + signals.state["integral"]
        signals["power"] = min(max(wanted, 0), 3)
        signals.state["integral"] += 0.0004 * error * signals.step
