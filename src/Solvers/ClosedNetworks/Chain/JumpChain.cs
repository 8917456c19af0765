using System.Runtime.CompilerServices;

namespace Surrogate.Solvers;

/// <summary>
/// How often a sparse chain of jumps visits each state: by elimination within its band, or else by GMRES over sweeps.
/// </summary>
internal static class JumpChain
{
    private const double DirectSeconds = 1;
    private const double MostCells = 5e7;
    private const double Tolerance = 1e-13;
    private const double RareJump = 2e-3;
    private const int Restart = 40;
    private const int Sweeps = 4;
    private const int MostLumps = 4000;

    /// <param name="jumps">With no state leading to itself.</param>
    /// <param name="settled">The one set of states that it ends in.</param>
    /// <param name="work">Counts the effort.</param>
    /// <param name="accepts">Shown each answer that has converged, up to a factor, until it takes one.</param>
    /// <exception cref="ConvergenceException">It takes none.</exception>
    public static void Solve(Routing jumps, bool[] settled, Work work, Func<double[], bool> accepts)
    {
        int band = Band(jumps);
        double seconds = 3e-10 * jumps.Count * band * (band + 10.0);
        bool fits = (2.0 * band + 1) * jumps.Count <= MostCells;
        if ((fits && seconds <= DirectSeconds) || !Iterate(jumps, settled, work, accepts))
        {
            if (!fits || !accepts(Eliminate(jumps, settled, band, work)))
            {
                throw new ConvergenceException("The Markov chain's solution did not converge. Use simulate.");
            }
        }
    }

    private static int Band(Routing jumps) =>
        Enumerable
            .Range(0, jumps.Count)
            .Max(from => jumps[from].Select(hop => Math.Abs(hop.To - from)).DefaultIfEmpty().Max());

    // Grassmann, Taksar and Heyman's elimination, which subtracts nothing.
    [MethodImpl(Kernels.Hot)]
    private static double[] Eliminate(Routing jumps, bool[] settled, int band, Work work)
    {
        int count = jumps.Count;
        int first = Array.IndexOf(settled, true);
        double[] cells = new double[(2 * band + 1) * count];
        double[] down = new double[count];
        double[] visits = new double[count];
        int Cell(int from, int to) => from * 2 * band + band + to;
        for (int from = first; from < count; from++)
        {
            foreach (var hop in settled[from] ? jumps[from] : [])
            {
                cells[Cell(from, hop.To)] = hop.Probability;
            }
        }

        for (int state = count - 1; state > first; state--)
        {
            work.Spend(3e-10 * band * (band + 10.0));
            int low = Math.Max(first, state - band);
            var row = cells.AsSpan(Cell(state, low), state - low);
            down[state] = Math.Max(Kernels.Mass(row), 1e-200);
            for (int from = low; from < state; from++)
            {
                if (cells[Cell(from, state)] is > 1e-290 and var entering)
                {
                    Kernels.AddScaled(cells.AsSpan(Cell(from, low), row.Length), entering / down[state], row);
                }
            }
        }

        visits[first] = 1;
        for (int state = first + 1, live = first; state < count; state++)
        {
            for (int from = Math.Max(first, state - band); from < state; from++)
            {
                visits[state] += visits[from] * cells[Cell(from, state)] / down[state];
            }

            if (visits[state] > 1e50)
            {
                Kernels.Scale(visits.AsSpan(live..(state + 1)), 1 / visits[state]);
                live += visits.AsSpan(live).IndexOfAnyExcept(0);
            }
        }

        return visits;
    }

    private static bool Iterate(Routing jumps, bool[] settled, Work work, Func<double[], bool> accepts)
    {
        var moves = settled.SelectMany(
            (kept, from) => (kept ? jumps[from] : []).Select(hop => new Move(from, hop.To, hop.Probability))
        );
        var inflow = new SparseRates(jumps.Count, jumps.Count, [.. moves]);
        double[] visits = Array.ConvertAll(settled, kept => kept ? 1.0 : 0);
        var gmres = new Gmres(visits.Length, vector => Sweep(inflow, vector, work), work);
        int[] lumps = Lumps(jumps, settled);
        double least = double.PositiveInfinity;
        for (int stalls = 0; stalls < 30; )
        {
            // Sweeps subtract nothing, so they give rare states back the digits that GMRES leaves as noise.
            for (int sweep = 0; sweep < (least <= Tolerance ? 10 * Sweeps : Sweeps); sweep++)
            {
                Sweep(inflow, visits, work);
            }

            Rebalance(jumps, lumps, visits, work);
            Kernels.Scale(visits, 1 / Kernels.Mass(visits));
            double error = Kernels.Mass(gmres.Begin(visits));
            stalls = error < 0.9 * least ? 0 : stalls + 1;
            least = Math.Min(least, error);
            if (error > Tolerance)
            {
                gmres.Improve(visits, Restart, Math.Max(1e-8, 0.01 * Tolerance / error));
                visits = Array.ConvertAll(visits, Math.Abs);
            }
            else if (accepts(visits))
            {
                return true;
            }
        }

        return false;
    }

    // Numbers the sets of states that only rare jumps link, as when one class is far slower than another; -1 where not
    // settled.
    private static int[] Lumps(Routing jumps, bool[] settled)
    {
        int[] lumps = Array.ConvertAll(settled, _ => -1);
        var pending = new Stack<int>();
        for (int start = 0, count = 0; start < lumps.Length; start++)
        {
            count += settled[start] && lumps[start] < 0 ? 1 : 0;
            for (pending.Push(start); pending.TryPop(out int state); )
            {
                if (settled[state] && lumps[state] < 0)
                {
                    lumps[state] = count - 1;
                    foreach (
                        var hop in jumps[state].Concat(jumps.Reversed[state]).Where(hop => hop.Probability >= RareJump)
                    )
                    {
                        pending.Push(hop.To);
                    }
                }
            }
        }

        return lumps;
    }

    // Sweeps hardly move mass between lumps, so each takes its total from the chain of lumps, and keeps its shape.
    private static void Rebalance(Routing jumps, int[] lumps, double[] visits, Work work)
    {
        if (lumps.Max() + 1 is not (> 1 and <= MostLumps and var count))
        {
            return;
        }

        work.Spend(1e-7 * visits.Length);
        double[] masses = new double[count];
        var flows = Array.ConvertAll(masses, _ => new Dictionary<int, double>());
        int[] states = [.. Enumerable.Range(0, lumps.Length).Where(state => lumps[state] >= 0)];
        foreach (int state in states)
        {
            masses[lumps[state]] += visits[state] += 1e-150;
            foreach (var hop in jumps[state].Where(hop => lumps[hop.To] != lumps[state]))
            {
                flows[lumps[state]][lumps[hop.To]] =
                    flows[lumps[state]].GetValueOrDefault(lumps[hop.To]) + visits[state] * hop.Probability;
            }
        }

        var coarse = new Routing(
            flows.Select((row, from) => row.Select(flow => new Hop(flow.Key, flow.Value / masses[from])))
        );
        double[] totals = Eliminate(coarse, Array.ConvertAll(masses, _ => true), Band(coarse), work);
        Array.ForEach(states, state => visits[state] *= totals[lumps[state]] / masses[lumps[state]]);
    }

    // Gauss-Seidel, up and then down.
    [MethodImpl(Kernels.Hot)]
    private static void Sweep(SparseRates inflow, double[] visits, Work work)
    {
        var starts = inflow.Starts;
        var sources = inflow.Sources;
        var shares = inflow.Rates;
        work.Spend(3e-9 * (sources.Length + visits.Length));
        for (int step = 0; step < 2 * visits.Length; step++)
        {
            int state = Math.Min(step, 2 * visits.Length - 1 - step);
            double sum = 0;
            for (int entry = starts[state]; entry < starts[state + 1]; entry++)
            {
                sum += shares[entry] * visits[sources[entry]];
            }

            visits[state] = sum;
        }
    }
}
