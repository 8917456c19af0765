namespace Surrogate.Solvers;

/// <summary>
/// The probability that a chain is not yet absorbed, at any time. It keeps the transition matrices of doubling steps,
/// so rates that lie many orders of magnitude apart cost only a few more of them.
/// </summary>
internal sealed class AbsorptionTail
{
    private const int SeriesTerms = 12;
    private const double JumpsPerStep = 0.25;

    private readonly double[] start;
    private readonly double step;
    private readonly Work work;
    private readonly DenseMatrix jump;
    private readonly List<DenseMatrix> powers = [];

    public AbsorptionTail(PlacementChain chain, Work work)
    {
        // The last state is the absorbing one, so that every row sums to 1.
        int order = chain.Order;
        jump = DenseMatrix.From(
            order + 1,
            order + 1,
            [.. chain.Moves, .. chain.Exit.Select((rate, i) => new Move(i, order, rate))]
        );
        double[] leaving = jump.RowSums();
        double fastest = leaving.Max();
        start = [.. chain.Start, 0];
        step = JumpsPerStep / fastest;
        this.work = work;
        for (int i = 0; i <= order; i++)
        {
            jump[i][i] = fastest - leaving[i];
            Kernels.Scale(jump[i], 1 / fastest);
        }
    }

    public double At(double time)
    {
        double[] state = start;
        for (int k = Math.ILogB(time / step); k >= 0; k--)
        {
            if (time >= Math.ScaleB(step, k))
            {
                time -= Math.ScaleB(step, k);
                state = Move(state, Power(k));
            }
        }

        double[] sum = state;
        for (int term = SeriesTerms; term > 0; term--)
        {
            sum = Move(sum, jump);
            Kernels.Scale(sum, JumpsPerStep * time / step / term);
            Kernels.AddScaled(sum, 1, state);
        }

        return Kernels.Mass(sum.AsSpan(..^1)) / Kernels.Mass(sum);
    }

    private double[] Move(double[] state, DenseMatrix matrix)
    {
        work.Spend(CostModel.Stream * state.Length * (state.Length + 20));
        return matrix.Premultiply(state);
    }

    private DenseMatrix Power(int doublings)
    {
        while (powers.Count <= doublings)
        {
            // Rows that are kept at a sum of 1 stop rounding from doubling with each squaring and swamping a slow exit.
            var power = powers.Count == 0 ? FirstStep() : powers[^1].Times(powers[^1], work);
            for (int i = 0; i < power.Rows; i++)
            {
                Kernels.Scale(power[i], 1 / Kernels.Mass(power[i]));
            }

            powers.Add(power);
        }

        return powers[doublings];
    }

    private DenseMatrix FirstStep()
    {
        var sum = new DenseMatrix(jump.Rows, jump.Rows);
        for (int term = SeriesTerms + 1; term > 0; term--)
        {
            sum = sum.Times(jump, work);
            for (int i = 0; i < sum.Rows; i++)
            {
                Kernels.Scale(sum[i], JumpsPerStep / term);
                sum[i][i]++;
            }
        }

        return sum;
    }
}
