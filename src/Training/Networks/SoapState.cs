using static TorchSharp.torch;

namespace Surrogate.Training;

/// <summary>
/// The SOAP optimiser for one matrix: Adam, in the eigenvectors of the gradient's row and column covariances.
/// A second-order step suits a smooth regression, and TorchSharp has no such optimiser.
/// </summary>
internal sealed class SoapState(Tensor weights)
{
    private const double MomentumDecay = 0.93;
    private const double SquareDecay = 0.99;
    private const int RefreshEvery = 40;

    private readonly Tensor rowCovariance = zeros(weights.shape[0], weights.shape[0]);
    private readonly Tensor columnCovariance = zeros(weights.shape[1], weights.shape[1]);
    private readonly Tensor rowBasis = eye(weights.shape[0]);
    private readonly Tensor columnBasis = eye(weights.shape[1]);

    // Both are kept in the rotated coordinates.
    private readonly Tensor momentum = zeros(weights.shape);
    private readonly Tensor squares = zeros(weights.shape);

    /// <summary>All that a checkpoint must hold.</summary>
    public IEnumerable<Tensor> Tensors => [weights, rowCovariance, columnCovariance, rowBasis, columnBasis, momentum, squares];

    /// <param name="gradient">The loss's, for the weights.</param>
    /// <param name="step">From 1.</param>
    /// <param name="rate">The learning rate.</param>
    /// <param name="weightDecay">Per unit of that rate.</param>
    public void Step(Tensor gradient, long step, double rate, double weightDecay)
    {
        var rotated = rowBasis.t().mm(gradient).mm(columnBasis);
        momentum.mul_(MomentumDecay).add_(rotated, alpha: 1 - MomentumDecay);
        squares.mul_(SquareDecay).addcmul_(rotated, rotated, value: 1 - SquareDecay);
        double unbiased = Math.Sqrt(1 - Math.Pow(SquareDecay, step)) / (1 - Math.Pow(MomentumDecay, step));
        var direction = rowBasis.mm(momentum / squares.sqrt().add_(1e-8)).mm(columnBasis.t());
        weights.mul_(1 - rate * weightDecay).add_(direction, alpha: -rate * unbiased);
        if (step < RefreshEvery || step % 2 == 0)
        {
            rowCovariance.addmm_(gradient, gradient.t(), beta: (float)SquareDecay);
            columnCovariance.addmm_(gradient.t(), gradient, beta: (float)SquareDecay);
        }

        if (step % RefreshEvery == 0 || (step < RefreshEvery && long.IsPow2(step)))
        {
            var (rowTurn, columnTurn) = (Refresh(rowBasis, rowCovariance), Refresh(columnBasis, columnCovariance));
            momentum.copy_(rowTurn.mm(momentum).mm(columnTurn.t()));
            squares.copy_(rowTurn.square().mm(squares).mm(columnTurn.square().t()));
        }
    }

    // Gives the rotation from the old coordinates to the new.
    private static Tensor Refresh(Tensor basis, Tensor covariance)
    {
        var vectors = linalg.eigh(covariance.to(ScalarType.Float64), 'L').Item2.to(ScalarType.Float32);
        var turn = vectors.t().mm(basis);
        basis.copy_(vectors);
        return turn;
    }
}
