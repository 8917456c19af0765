using static Surrogate.Planning.ReplayMatch;

namespace Surrogate.Planning;

/// <summary>Moves a point so as to shrink its errors, with slopes by finite differences.</summary>
/// <param name="errorsAt">The same point must always give the same errors.</param>
internal sealed class TrustRegion(Func<double[], double[]> errorsAt)
{
    /// <summary>A misfit that is not worth improving.</summary>
    public const double GoodEnough = 0.015;

    // The step is wide, so that a slope stands out from the simulation's noise.
    private const double Step = 0.3;
    private const double WidestReach = 1.5;
    private const double NarrowestReach = 0.08;

    public (double[] Point, double Misfit) Refine(double[] point, double[] errors, int rounds)
    {
        double reach = WidestReach;
        for (int round = 0; round < rounds && reach > NarrowestReach && Misfit(errors) > GoodEnough; round++)
        {
            double before = Misfit(errors);
            double[][] slopes = [.. point.Select((_, d) => Slope(point, errors, d, round % 2 == 0 ? Step : -Step))];
            for (int attempt = 0; attempt < 3 && Misfit(errors) == before; attempt++)
            {
                double[] next = [.. point.Zip(BestMove(errors, slopes, reach), (x, move) => x + move)];
                double[] found = errorsAt(next);
                (point, errors, reach) =
                    Misfit(found) < before
                        ? (next, found, Math.Min(WidestReach, 1.5 * reach))
                        : (point, errors, reach / 2);
            }

            reach /= Misfit(errors) > 0.95 * before ? 2 : 1;
        }

        return (point, Misfit(errors));
    }

    // The move that is best if the errors are linear, with a small charge for its length that keeps it off flat
    // directions. It is found one coordinate at a time.
    private static double[] BestMove(double[] errors, double[][] slopes, double reach)
    {
        const int Sweeps = 50;
        double charge = 0.004 * Misfit(errors) * errors.Length;
        double[] move = new double[slopes.Length];
        double[] left = [.. errors];
        for (int turn = 0; turn < Sweeps * slopes.Length; turn++)
        {
            int d = turn % slopes.Length;
            double pull = charge * move[d];
            double stiffness = charge;
            for (int i = 0; i < left.Length; i++)
            {
                pull += slopes[d][i] * left[i];
                stiffness += slopes[d][i] * slopes[d][i];
            }

            double change = Math.Clamp(move[d] - pull / stiffness, -reach, reach) - move[d];
            move[d] += change;
            for (int i = 0; i < left.Length; i++)
            {
                left[i] += change * slopes[d][i];
            }
        }

        return move;
    }

    private double[] Slope(double[] point, double[] errors, int coordinate, double step)
    {
        double[] beside = [.. point];
        beside[coordinate] += step;
        return [.. errorsAt(beside).Zip(errors, (there, here) => (there - here) / step)];
    }
}
