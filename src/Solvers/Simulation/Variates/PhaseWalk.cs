using MathNet.Numerics.LinearAlgebra;

namespace Surrogate.Solvers;

/// <summary>Follows a chain that is given as matrices, phase by phase, to its next marked transition.</summary>
internal sealed class PhaseWalk
{
    private const int Silent = -1;

    private readonly Row[] rows;
    private readonly ScalarRandom random;
    private readonly ErlangVariates exponentials;
    private readonly float[] stays = new float[TimeSampler.Block];
    private int unused;

    public PhaseWalk(Matrix<double> silent, IReadOnlyList<Matrix<double>> marked, ScalarRandom random)
    {
        this.random = random;
        exponentials = new(1, random);
        rows = new Row[silent.RowCount];
        for (int from = 0; from < rows.Length; from++)
        {
            var moves = marked
                .Prepend(silent)
                .SelectMany(
                    (matrix, index) =>
                        matrix.Row(from).Select((rate, to) => (Rate: rate, Move: (To: to, Mark: index + Silent)))
                )
                .Where(entry => entry.Rate > 0)
                .ToArray();
            rows[from] = new(
                -1 / silent[from, from],
                ScalarRandom.RunningSums(moves.Select(m => m.Rate)),
                [.. moves.Select(m => m.Move)]
            );
        }
    }

    public (double Time, int Mark, int Phase) UntilEvent(int phase)
    {
        double time = 0;
        int mark;
        do
        {
            if (unused == 0)
            {
                exponentials.Fill(stays);
                unused = stays.Length;
            }

            var row = rows[phase];
            time += stays[--unused] * row.MeanStay;
            (phase, mark) = row.Moves[random.Pick(row.Cumulative)];
        } while (mark == Silent);

        return (time, mark, phase);
    }

    private sealed record Row(double MeanStay, double[] Cumulative, (int To, int Mark)[] Moves);
}
