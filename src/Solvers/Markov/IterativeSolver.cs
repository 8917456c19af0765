using System.Runtime.CompilerServices;

namespace Surrogate.Solvers;

/// <summary>
/// The steady state of a large block chain, by GMRES over a symmetric Gauss-Seidel sweep and a correction from a lumped
/// chain. The sweep mends what differs between neighbours; the lumped chain moves mass across a long buffer or a slow
/// phase at once. Each level is scaled to sum to 1, so a rare level gets as many digits as a likely one.
/// </summary>
internal sealed class IterativeSolver
{
    private const double Tolerance = 1e-9;

    // Where rounding stops the residual from falling further, this is enough.
    private const double StalledTolerance = 1e-8;
    private const int FirstRestart = 20;
    private const int WarmUps = 3;

    private readonly BlockChain chain;
    private readonly Work work;
    private readonly Lumping lumping;
    private readonly double[] x;
    private readonly double[] weights;
    private readonly double[] scratch;
    private LevelChain coarse = null!;
    private ScaledVector lumped = null!;

    // Set only when rare blocks turn out to matter: GMRES then measures each block against its own mass.
    private double[] blockUnits = [];

    private IterativeSolver(BlockChain chain, double[] guess, Work work)
    {
        this.chain = chain;
        this.work = work;
        x = guess;
        weights = new double[chain.States];
        scratch = new double[chain.States];
        Lumping[] finestFirst = [new(chain, false, true), new(chain, true, false), new(chain, false, false)];
        lumping = Array.Find(finestFirst, IsAffordable) ?? finestFirst[^1];
    }

    /// <summary>How many vectors of the chain's size a solve may hold.</summary>
    public static double Vectors(double states) => LongestRestart(states) + 5;

    /// <summary>
    /// Solves from a <paramref name="guess"/>, until the residual is small and <paramref name="isBalanced"/> agrees.
    /// </summary>
    public static ScaledVector Solve(
        BlockChain chain,
        double[] guess,
        Func<ScaledVector, bool> isBalanced,
        Work work
    ) => new IterativeSolver(chain, guess, work).Solve(isBalanced);

    private static int LongestRestart(double states) => (int)Math.Clamp(1e8 / states, FirstRestart, 160);

    private bool IsAffordable(Lumping candidate)
    {
        double squares = 0;
        double cubes = 0;
        for (int l = 0; l < chain.Levels; l++)
        {
            double size = candidate.SizeOf(l);
            squares = squares + size * size;
            cubes = cubes + size * size * size;
        }

        return CostModel.Elimination(0, squares, cubes) < 40 * chain.PassSeconds
            && squares < Math.Max(3e7, chain.States);
    }

    private ScaledVector Solve(Func<ScaledVector, bool> isBalanced)
    {
        for (int round = 0; round < WarmUps; round++)
        {
            Rebalance();
            Sweep(x);
            Sweep(x);
        }

        var gmres = new Gmres(chain.States, Iterate, work);
        double before = double.PositiveInfinity;
        for (int restart = FirstRestart, stalls = 0; stalls < 12; )
        {
            Rebalance();
            coarse.PivotOn(lumped);
            blockUnits = before <= Tolerance ? BlockMasses() : [];
            double[] defect = gmres.Begin(ToBlockUnits(x));
            double error = WorstLevel(FromBlockUnits(defect));
            ToBlockUnits(defect);
            FromBlockUnits(x);
            stalls = error < 0.9 * before ? 0 : stalls + 1;
            var steady = new ScaledVector(x, lumped.LogMass);
            if (
                error <= (stalls > 0 ? StalledTolerance : Tolerance)
                && WorstImbalance() <= StalledTolerance
                && isBalanced(steady)
            )
            {
                return steady;
            }

            // Far from the answer the levels' scales are still wrong, and a long linear solve would be wasted.
            double wanted = error > 0.1 ? 1e-3 : Math.Clamp(0.1 * Tolerance / error, 1e-7, 1e-2);
            if (gmres.Improve(ToBlockUnits(x), restart, wanted) > 0.03)
            {
                restart = Math.Min(2 * restart, LongestRestart(chain.States));
            }

            FromBlockUnits(x);
            before = Math.Min(before, error);
        }

        throw new ConvergenceException("The Markov chain's solution did not converge. Use simulate.");
    }

    // Keeps the shape of x within each lump, and takes the lumps' masses from their own chain.
    [MethodImpl(Kernels.Hot)]
    private void Rebalance()
    {
        for (int i = 0; i < x.Length; i++)
        {
            weights[i] = Math.Abs(x[i]) + 1e-100;
        }

        lumping.Spread(Array.ConvertAll(lumping.Restrict(weights), sum => 1 / sum), weights, weights, keep: 0);
        coarse = new(lumping.Levels(weights, work), work);
        lumped = coarse.Stationary();
        if (!double.IsFinite(lumped.LogMass[^1]))
        {
            throw new ConvergenceException("The Markov chain's solution diverged. Use simulate.");
        }

        lumping.Spread(lumped.Values, weights, x, keep: 0);
    }

    private void Iterate(double[] vector)
    {
        Residual(FromBlockUnits(vector));
        double[] correction = lumping.Restrict(scratch);
        coarse.Correct(correction, lumped);
        work.Spend(4 * CostModel.Stream * chain.States);
        lumping.Spread(correction, weights, vector, keep: 1);
        Sweep(vector);
        ToBlockUnits(vector);
    }

    private double[] BlockMasses() =>
        [.. Enumerable.Range(0, chain.BlockCount).Select(b => Kernels.Mass(chain.Part(x, b)) + 1e-15)];

    private double[] ToBlockUnits(double[] vector) => Rescale(vector, unit => 1 / unit);

    private double[] FromBlockUnits(double[] vector) => Rescale(vector, unit => unit);

    private double[] Rescale(double[] vector, Func<double, double> factor)
    {
        for (int block = 0; block < blockUnits.Length; block++)
        {
            Kernels.Scale(chain.Part(vector, block), factor(blockUnits[block]));
        }

        return vector;
    }

    private void Sweep(double[] vector)
    {
        for (int step = 0; step < 2 * chain.Levels - 1; step++)
        {
            EachBlock(
                Math.Min(step, 2 * chain.Levels - 2 - step),
                (block, fromBelow, fromAbove) =>
                {
                    var inflow = chain.Part(scratch, block);
                    inflow.Clear();
                    chain.AddInflow(block, vector, inflow, fromBelow, fromAbove);
                    chain.Relax(block, vector, inflow);
                }
            );
        }
    }

    // Leaves vector × Q in the scratch vector.
    private void Residual(double[] vector) =>
        work.Share(
            chain.BlockCount,
            chain.PassSeconds,
            (from, to) =>
            {
                for (int level = 0, block = from; block < to; level++)
                {
                    int end = Math.Min(to, chain.FirstBlock(level + 1));
                    var (fromBelow, fromAbove) =
                        block < end ? (lumped.Ratio(level - 1, level), lumped.Ratio(level + 1, level)) : default;
                    for (; block < end; block++)
                    {
                        chain.SetLocalFlow(block, vector, chain.Part(scratch, block), 0, 1);
                        chain.AddInflow(block, vector, chain.Part(scratch, block), fromBelow, fromAbove);
                    }
                }
            }
        );

    private void EachBlock(int level, Action<int, double, double> action)
    {
        int first = chain.FirstBlock(level);
        int count = chain.FirstBlock(level + 1) - first;
        double fromBelow = lumped.Ratio(level - 1, level);
        double fromAbove = lumped.Ratio(level + 1, level);
        work.Share(
            count,
            1e-7 + chain.PassSeconds * count * chain[first].Size / chain.States,
            (from, to) =>
            {
                for (int block = first + from; block < first + to; block++)
                {
                    action(block, fromBelow, fromAbove);
                }
            }
        );
    }

    private double WorstLevel(double[] vector) =>
        Enumerable.Range(0, chain.Levels).Max(l => Kernels.Mass(vector.AsSpan(chain.StatesOfLevel(l))));

    // The true residual, against each level's fastest rate.
    private double WorstImbalance()
    {
        Residual(x);
        return Enumerable
            .Range(0, chain.Levels)
            .Max(l =>
                Kernels.Mass(scratch.AsSpan(chain.StatesOfLevel(l)))
                / (chain[chain.FirstBlock(l)].Outer.Leaving.Max() + chain[chain.FirstBlock(l)].Inner.Leaving.Max())
            );
    }
}
