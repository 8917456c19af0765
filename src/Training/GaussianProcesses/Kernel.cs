using System.Runtime.CompilerServices;
using Surrogate.Inference;
using Surrogate.Solvers;

namespace Surrogate.Training;

/// <summary>One row of features, its noisy target, and the variance of that noise.</summary>
internal readonly record struct Observation(float[] Features, double Target, double Noise);

/// <summary>How the targets of two rows vary together.</summary>
/// <param name="InverseLengths">One for each feature that counts.</param>
/// <param name="Signal">The variance of the smooth part.</param>
/// <param name="Nugget">The variance of what is neither smooth nor a label's known noise.</param>
/// <param name="NoiseFactor">Multiplies the labels' noise, since a simulation only estimates that.</param>
internal sealed record Kernel(float[] InverseLengths, double Signal, double Nugget, double NoiseFactor)
{
    [MethodImpl(Kernels.Hot)]
    public double Distance(float[] one, float[] other)
    {
        double square = 0;
        for (int feature = 0; feature < InverseLengths.Length; feature++)
        {
            double gap = ((double)one[feature] - other[feature]) * InverseLengths[feature];
            square += gap * gap;
        }

        return Math.Sqrt(square);
    }

    /// <summary>The inverse of the rows' covariance.</summary>
    [MethodImpl(Kernels.Hot)]
    public InverseMatrix Invert(Observation[] rows, CancellationToken cancellation)
    {
        double[][] lower = new double[rows.Length][];
        for (int i = 0; i < rows.Length; i++)
        {
            lower[i] = new double[i + 1];
            for (int j = 0; j < i; j++)
            {
                lower[i][j] = Signal * GaussianProcess.Correlation(Distance(rows[i].Features, rows[j].Features));
            }

            lower[i][i] = Signal + Nugget + NoiseFactor * rows[i].Noise;
        }

        return new(lower, cancellation);
    }
}
