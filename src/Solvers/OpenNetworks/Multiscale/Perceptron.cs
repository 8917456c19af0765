namespace Surrogate.Solvers;

/// <summary>
/// A perceptron with two hidden layers. Its numbers are: the counts of inputs, hidden units and outputs; each input's
/// least and greatest value in training, its mean and its spread; and for each layer the weights by rows, then the
/// biases.
/// </summary>
internal sealed class Perceptron(ReadOnlySpan<float> stored)
{
    private readonly double[] numbers = Array.ConvertAll(stored.ToArray(), number => (double)number);

    /// <summary>
    /// Inputs beyond those of the training are held at its edge, so that a correction never runs away.
    /// </summary>
    public double[] Evaluate(double[] inputs)
    {
        int count = (int)numbers[0];
        int hidden = (int)numbers[1];
        int next = 3 + 4 * count;
        double[] values = new double[count];
        for (int i = 0; i < count; i++)
        {
            var scale = numbers.AsSpan(3 + 4 * i, 4);
            values[i] = (Math.Clamp(inputs[i], scale[0], scale[1]) - scale[2]) / scale[3];
        }

        return Layer(Layer(Layer(values, hidden, bends: true), hidden, bends: true), (int)numbers[2], bends: false);

        double[] Layer(double[] given, int width, bool bends)
        {
            double[] sums = new double[width];
            for (int j = 0; j < width; j++)
            {
                double sum =
                    numbers[next + width * given.Length + j]
                    + Kernels.Dot(given, numbers.AsSpan(next + j * given.Length, given.Length));
                sums[j] = bends ? sum / (1 + Math.Exp(-sum)) : sum;
            }

            next += width * (given.Length + 1);
            return sums;
        }
    }
}
