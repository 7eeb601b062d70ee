"""Slips in the absorption of power by tissue."""

from rfedu.models.tissue import sar_w_kg
from rfedu.practice._slips import Table

SLIPS: Table = {
    sar_w_kg: {
        "The peak field was used in the formula for the SAR. The formula needs the rms field, "
        "which is the peak field divided by √2.": lambda **x: 2 * sar_w_kg(**x),
        "The peak field was divided by 2, or it was divided by √2 twice. The rms field is the "
        "peak field divided by √2 once.": lambda **x: sar_w_kg(**x) / 2,
        "The peak field was multiplied by √2. Divide the peak field by √2 to find the rms "
        "field.": lambda **x: 4 * sar_w_kg(**x),
    },
}
