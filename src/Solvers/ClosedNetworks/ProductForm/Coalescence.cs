namespace Surrogate.Solvers;

/// <summary>
/// The coalesce recursion. The logarithm of the constants' series is a sum over the nodes, so they all merge into one
/// table of its derivative, and the quadratic step is taken once however many there are. Only for delays and fixed
/// rates is nothing subtracted.
/// </summary>
internal static class Coalescence
{
    public static SolveCost Cost(ClosedModel model) =>
        new(
            model.Vectors,
            StateSums.TermSeconds * PopulationGrid.Pairs(model.Population)
                + 4 * model.Parts.Length * StateSums.PassSeconds(model.Vectors, model.Chains.Length),
            model.Vectors * (20 * model.Chains.Length + 52)
        );

    public static AnalyticSolution Solve(ClosedModel model, Work work)
    {
        var grid = new PopulationGrid(model.Population);
        var sums = new StateSums(grid, work);
        Station[] queues = Array.ConvertAll(model.Parts, part => part.Stations[0]);
        double[] delays = model.Demands(model.Delays);

        // For each chain, the series of the logarithm's derivative.
        ExtendedDouble[][] derivatives = Array.ConvertAll(delays, _ => new ExtendedDouble[grid.Size]);
        foreach (var (r, derivative) in derivatives.Index())
        {
            derivative[0] = delays[r];
        }

        foreach (var queue in queues)
        {
            var alone = sums.Alone(queue.Demands, queue.Speeds);
            foreach (var (r, derivative) in derivatives.Index())
            {
                ExtendedDouble demand = queue.Demands[r] / queue.Speeds.Last;
                for (int i = 0; i < alone.Length; i++)
                {
                    derivative[i] += demand * alone[i];
                }
            }
        }

        var constants = grid.Unit();
        var rows = new List<int>();
        var top = grid.Size - 1;
        for (int i = 1; i <= top; i++)
        {
            int r = grid.Below.AsSpan(i * grid.Chains, grid.Chains).IndexOfAnyExcept(-1);
            constants[i] = grid.Join(derivatives[r], constants, i - grid.Stride(r), rows) * (1.0 / grid.Count(i, r));
            work.Spend(StateSums.TermSeconds * rows.Count * (grid.Count(i, 0) + 1));
        }

        var solution = new AnalyticSolution(model);
        solution.SetCycleRates(r => constants[top - grid.Stride(r)].Over(constants[top]));
        Array.ForEach(model.Delays, solution.SetDelay);
        foreach (var queue in queues)
        {
            var doubled = sums.Add(constants, Part.Of(queue));
            solution.SetNumbers(
                queue,
                r => queue.Demands[r] / queue.Speeds.Last * doubled[top - grid.Stride(r)].Over(constants[top])
            );
        }

        return solution;
    }
}
