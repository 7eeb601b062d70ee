"""Slips in combining noise and interference."""

from rfedu import units
from rfedu.models.interference import sinr_db
from rfedu.practice._slips import Table


def _as_voltages(signal_dbm: float, noise_dbm: float, interference_dbm: float) -> float:
    total = units.amplitude_from_db(noise_dbm) + units.amplitude_from_db(interference_dbm)
    return float(signal_dbm - units.amplitude_to_db(total))


SLIPS: Table = {
    sinr_db: {
        "The noise is missing, so the result is the SIR. Add the noise and the interference in "
        "milliwatts.": lambda signal_dbm, interference_dbm, **_: signal_dbm - interference_dbm,
        "The interference is missing, so the result is the SNR. Add the noise and the "
        "interference in milliwatts.": lambda signal_dbm, noise_dbm, **_: signal_dbm - noise_dbm,
        "The noise and the interference were added in dBm. Convert both to milliwatts, add them, "
        "and convert the sum to dBm.": (
            lambda signal_dbm, noise_dbm, interference_dbm: (
                signal_dbm - noise_dbm - interference_dbm
            )
        ),
        "The noise and the interference were averaged in dBm. Add their powers in milliwatts.": (
            lambda signal_dbm, noise_dbm, interference_dbm: (
                signal_dbm - (noise_dbm + interference_dbm) / 2
            )
        ),
        "The noise and the interference were added as voltages. They are independent, so add "
        "their powers.": _as_voltages,
    },
}
