"""The model's constants, as Coale and Trussell (1974) print them in Appendix A.

n(10) and n(11) are Booth's (1979, Appendix 3.2).
"""

import numpy as np

AGES = np.arange(10, 50)

# fmt: off
NATURAL_FERTILITY = np.array([
    0.005, 0.100, 0.175, 0.225, 0.275,  0.325, 0.375, 0.421, 0.460, 0.475,
    0.477, 0.475, 0.470, 0.465, 0.460,  0.455, 0.449, 0.442, 0.435, 0.428,
    0.420, 0.410, 0.400, 0.389, 0.375,  0.360, 0.343, 0.325, 0.305, 0.280,
    0.247, 0.207, 0.167, 0.126, 0.087,  0.055, 0.035, 0.021, 0.011, 0.003,
])
CONTROL = 0.0 - np.array([
    0.000, 0.000, 0.000, 0.000, 0.000,  0.000, 0.000, 0.000, 0.000, 0.000,
    0.004, 0.030, 0.060, 0.100, 0.150,  0.200, 0.250, 0.310, 0.370, 0.440,
    0.520, 0.600, 0.680, 0.760, 0.830,  0.900, 0.970, 1.040, 1.110, 1.180,
    1.250, 1.320, 1.390, 1.460, 1.530,  1.590, 1.640, 1.670, 1.690, 1.700,
])
# fmt: on

# First marriages, z = (age - a0) / k - LAG:  g = (HEIGHT / k) exp(-DECAY z - exp(-RISE z)).
HEIGHT, DECAY, RISE, LAG = 0.19465, 0.174, 0.2881, 6.06

# From this a0, ages 15-19 are redrawn as a power curve that meets n(a) at exact age 20.
POWER_CURVE_FROM = 15.0
NATURAL_AT_20 = 0.476
