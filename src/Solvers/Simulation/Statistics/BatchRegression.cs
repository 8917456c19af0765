using MathNet.Numerics.Distributions;

namespace Surrogate.Solvers;

/// <summary>
/// Means over equal batches, corrected by control variates: sums whose true mean is 0. The correction is a weight for
/// each batch, so it serves every figure alike. Errors are the jackknife's (HC3), since a few batches often dominate.
/// </summary>
internal sealed class BatchRegression
{
    // A control that is nearly a blend of the earlier ones is mostly rounding error.
    private const double LeastNewShare = 1e-3;

    // A control this many standard errors from 0 shows a rare event that the run missed: no line reaches that far.
    private const double FurthestReach = 5;

    // Caps what the jackknife makes of a batch that alone fixes a slope.
    private const double LeastFreedom = 0.05;

    private readonly List<double[]> basis = [];
    private readonly double[] weights;
    private readonly double[] leverage;
    private readonly int groups;
    private readonly double critical;
    private readonly BatchRegression? plain;

    /// <param name="batches">How many batches there are.</param>
    /// <param name="groups">How many runs of neighbouring batches are independent; it divides their number.</param>
    /// <param name="controls">Each control's value in each batch, the most useful first.</param>
    public BatchRegression(int batches, int groups, IEnumerable<double[]> controls)
    {
        this.groups = groups;
        weights = [.. Enumerable.Repeat(1.0 / batches, batches)];
        leverage = [.. weights];
        var offsets = new List<double>();
        foreach (double[] control in controls)
        {
            Add(control, offsets);
        }

        LeaveOwnBatchOut(offsets);
        critical = StudentT.InvCDF(0, 1, Math.Min(groups, batches - basis.Count) - 1, 0.975);
        plain = basis.Count > 0 ? new(batches, groups, []) : null;
    }

    /// <summary>Each batch's weight. They sum to 1, and some may be negative.</summary>
    public IReadOnlyList<double> Weights => weights;

    /// <summary>The ratio of two sums that cannot be negative.</summary>
    public Estimate Ratio(double[] numerator, double[] denominator)
    {
        double top = Dot(weights, numerator);
        double bottom = Dot(weights, denominator);
        if (plain is not null && !(Suits(numerator, top) && Suits(denominator, bottom)))
        {
            return plain.Ratio(numerator, denominator);
        }

        double ratio = top / bottom;
        double[] residuals = Unexplained([
            .. numerator.Zip(denominator, (above, below) => (above - ratio * below) / bottom),
        ]);
        double[] parts = new double[groups];
        for (int b = 0; b < weights.Length; b++)
        {
            parts[b * groups / weights.Length] += weights[b] * residuals[b] / Math.Max(1 - leverage[b], LeastFreedom);
        }

        return new(ratio, parts);
    }

    /// <summary>
    /// As <see cref="Ratio"/> for a part of a whole. The rarer side is the one estimated, so it stays within [0, 1].
    /// </summary>
    public Estimate Share(double[] part, double[] whole) =>
        part.Sum() <= whole.Sum() / 2
            ? Ratio(part, whole)
            : 1 - Ratio([.. whole.Zip(part, (all, some) => all - some)], whole);

    /// <summary>Half the width of a 95% interval.</summary>
    public double Margin(Estimate estimate) => critical * estimate.StandardError;

    /// <summary>
    /// A 95% interval on the log scale, since a run that looks low has usually missed its share of long excursions.
    /// </summary>
    public Interval AroundPositive(Estimate estimate)
    {
        double factor = estimate.Value > 0 ? Math.Exp(Math.Min(Margin(estimate) / estimate.Value, 10)) : 1;
        return new(estimate.Value / factor, estimate.Value * factor);
    }

    /// <summary>A 95% interval on the scale of log odds.</summary>
    public Interval AroundShare(Estimate estimate)
    {
        double p = estimate.Value;
        double factor = p is > 0 and < 1 ? Math.Exp(Math.Min(Margin(estimate) / (p * (1 - p)), 10)) : 1;
        return new(p / (p + (1 - p) * factor), p / (p + (1 - p) / factor));
    }

    private static double Dot(double[] a, double[] b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    // A line says little about an event that most batches never saw.
    private static bool Suits(double[] sums, double corrected) =>
        2 * sums.Count(sum => sum > 0) > sums.Length && corrected / sums.Average() is > 0.5 and < 2;

    // A slope fitted to the very batch that it corrects is biased. This gives the weights at which each batch is
    // corrected by the slopes of all the others.
    private void LeaveOwnBatchOut(List<double> offsets)
    {
        double[] pull = new double[weights.Length];
        for (int b = 0; b < pull.Length; b++)
        {
            for (int j = 0; j < basis.Count; j++)
            {
                pull[b] +=
                    (basis[j][b] + offsets[j]) * basis[j][b] / (pull.Length * Math.Max(1 - leverage[b], LeastFreedom));
            }
        }

        double[] change = Unexplained(pull);
        for (int b = 0; b < pull.Length; b++)
        {
            weights[b] += change[b];
        }
    }

    private double[] Unexplained(double[] values)
    {
        double mean = values.Average();
        double[] residuals = [.. values.Select(value => value - mean)];
        foreach (double[] direction in basis)
        {
            double slope = Dot(direction, residuals);
            for (int b = 0; b < residuals.Length; b++)
            {
                residuals[b] -= slope * direction[b];
            }
        }

        return residuals;
    }

    // Gram-Schmidt. An offset is how far the batches' mean lies from the control's true mean, along its direction.
    private void Add(double[] control, List<double> offsets)
    {
        double offset = control.Average();
        double[] direction = [.. control.Select(value => value - offset)];
        double before = Math.Sqrt(Dot(direction, direction));
        for (int j = 0; j < basis.Count; j++)
        {
            double overlap = Dot(basis[j], direction);
            offset -= overlap * offsets[j];
            for (int b = 0; b < direction.Length; b++)
            {
                direction[b] -= overlap * basis[j][b];
            }
        }

        double length = Math.Sqrt(Dot(direction, direction));
        if (length <= LeastNewShare * before || Math.Abs(offset) * direction.Length > FurthestReach * length)
        {
            return;
        }

        for (int b = 0; b < direction.Length; b++)
        {
            direction[b] /= length;
            weights[b] -= direction[b] * offset / length;
            leverage[b] += direction[b] * direction[b];
        }

        basis.Add(direction);
        offsets.Add(offset / length);
    }
}
