from pipeline.struts.calibrated import Calibration

SHIPPED = Calibration(0.14, 0.38, 0.23, 8.0, 0.27, 15, 52, ())
