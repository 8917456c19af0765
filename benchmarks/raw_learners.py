"""What scikit-learn makes of a template's raw fields and labels, which come as JSON on standard input."""

import json
import sys
import warnings

import numpy as np
from sklearn.ensemble import HistGradientBoostingRegressor
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF, ConstantKernel, WhiteKernel
from sklearn.preprocessing import StandardScaler

# Tuning a kernel on all the rows takes minutes for each figure.
TUNING_ROWS = 300


def main() -> None:
    warnings.simplefilter("ignore")
    data = json.load(sys.stdin)
    scaler = StandardScaler().fit(data["training"]["points"])
    points, fresh = (scaler.transform(data[split]["points"]) for split in ("training", "test"))
    labels, truths = (np.array(data[split]["labels"]) for split in ("training", "test"))
    for figure, label, truth in zip(data["figures"], labels.T, truths.T):
        kernel = ConstantKernel() * RBF(np.ones(points.shape[1])) + WhiteKernel(1e-2, (1e-8, 1))
        tuned = GaussianProcessRegressor(kernel, normalize_y=True).fit(points[:TUNING_ROWS], label[:TUNING_ROWS])
        learners = {
            "Gaussian process": GaussianProcessRegressor(tuned.kernel_, normalize_y=True, optimizer=None),
            "boosting": HistGradientBoostingRegressor(random_state=1),
        }
        errors = (
            f"{name} {np.mean(np.abs(learner.fit(points, label).predict(fresh) / truth - 1)):.2%}"
            for name, learner in learners.items()
        )
        print(f"  {figure} on the raw fields, over the test split: {', '.join(errors)}")


if __name__ == "__main__":
    main()
