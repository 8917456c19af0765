using MathNet.Numerics.LinearAlgebra;

namespace Surrogate.Solvers;

/// <summary>
/// BFGS with central differences, for a smooth function that is infinite outside a region. A library's line search
/// would stop at the first step that leaves it.
/// </summary>
internal static class QuasiNewton
{
    private const int MostSteps = 200;
    private const double LongestStep = 3;

    /// <param name="function">What to minimise, of variables whose scale is about 1.</param>
    /// <param name="start">A point where it is finite.</param>
    /// <param name="probe">How far from a point its differences may be taken.</param>
    /// <param name="tolerance">Stops once the next step promises less than this gain.</param>
    public static double[] Minimise(
        Func<double[], double> function,
        double[] start,
        Func<double[], double> probe,
        double tolerance
    )
    {
        if (start.Length == 0)
        {
            return start;
        }

        var point = Vector<double>.Build.DenseOfArray(start);
        double value = function(start);
        var (slope, curvature) = Differences(function, start, value, probe(start));
        double least = Math.Max(1e-3 * curvature.AbsoluteMaximum(), 1e-9);
        var inverse = Matrix<double>.Build.DenseOfDiagonalVector(
            curvature.Map(own => 1 / Math.Max(Math.Abs(own), least), Zeros.Include)
        );
        for (int steps = 0; steps < MostSteps && slope * (inverse * slope) > tolerance; steps++)
        {
            var move = -(inverse * slope);
            move *= Math.Min(1, LongestStep / move.AbsoluteMaximum());
            double next;
            while (!((next = function([.. point + move])) < value + 1e-4 * (slope * move)))
            {
                if (-(slope * (move *= 0.4)) < 0.01 * tolerance)
                {
                    return [.. point];
                }
            }

            point = point + move;
            value = next;
            var change = Differences(function, [.. point], value, probe([.. point])).Slope - slope;
            slope += change;
            if (move * change is > 0 and var along)
            {
                var pulled = inverse * change / along;
                inverse +=
                    (1 + change * pulled) / along * move.OuterProduct(move)
                    - pulled.OuterProduct(move)
                    - move.OuterProduct(pulled);
            }
        }

        return [.. point];
    }

    private static (Vector<double> Slope, Vector<double> Curvature) Differences(
        Func<double[], double> function,
        double[] point,
        double value,
        double step
    )
    {
        Vector<double> slope = Vector<double>.Build.Dense(point.Length);
        Vector<double> curvature = slope.Clone();
        for (int i = 0; i < point.Length; i++)
        {
            double Moved(double by) => function([.. point[..i], point[i] + by, .. point[(i + 1)..]]);
            double above = Moved(step);
            double below = Moved(-step);
            (slope[i], curvature[i]) = double.IsFinite(above + below)
                ? ((above - below) / (2 * step), (above - 2 * value + below) / (step * step))
                : (0, 0);
        }

        return (slope, curvature);
    }
}
