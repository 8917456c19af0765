namespace Surrogate.Solvers.Tests;

public class ReferenceCaseTests
{
    // The chains of 5 and 6 servers take seconds, and belong to the benchmarks.
    public static TheoryData<string> QuickCases =>
        [.. ReferenceCase.Solved().Where(c => !c.Options.MeansOnly || c.System.Servers < 5).Select(c => c.Name)];

    [Theory]
    [MemberData(nameof(QuickCases))]
    public void Solve_gives_the_reference_values(string name)
    {
        var reference = ReferenceCase.Solved().Single(c => c.Name == name);
        reference.Check(QueueSolver.Solve(reference.System, reference.Options));
    }
}
