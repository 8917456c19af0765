using TorchSharp;
using static TorchSharp.torch;

namespace Surrogate.Training;

/// <summary>
/// The SOAP optimiser for one matrix: Adam, in the eigenvectors of the gradient's row and column covariances.
/// A second-order step suits a smooth regression, and TorchSharp has no such optimiser.
/// </summary>
internal sealed class SoapState(Tensor weights)
{
    /// <summary>
    /// TorchSharp does not keep a scalar alive during a native call, so a collection on another thread can free one
    /// that was made in passing, as by <c>a + b</c> or <c>square()</c>. Every scalar in training is therefore held by
    /// us.
    /// </summary>
    public static readonly Scalar One = 1;

    private const double MomentumDecay = 0.93;
    private const double SquareDecay = 0.99;
    private const int RefreshEvery = 40;

    private static readonly Scalar Tiny = 1e-8;

    private readonly Tensor rowCovariance = zeros(weights.shape[0], weights.shape[0]);
    private readonly Tensor columnCovariance = zeros(weights.shape[1], weights.shape[1]);
    private readonly Tensor rowBasis = eye(weights.shape[0]);
    private readonly Tensor columnBasis = eye(weights.shape[1]);

    // Both are kept in the rotated coordinates.
    private readonly Tensor momentum = zeros(weights.shape);
    private readonly Tensor squares = zeros(weights.shape);

    /// <summary>All that a checkpoint must hold.</summary>
    public IEnumerable<Tensor> Tensors =>
        [weights, rowCovariance, columnCovariance, rowBasis, columnBasis, momentum, squares];

    /// <param name="gradient">The loss's, for the weights.</param>
    /// <param name="step">From 1.</param>
    /// <param name="rate">The learning rate.</param>
    /// <param name="weightDecay">Per unit of that rate.</param>
    public void Step(Tensor gradient, long step, double rate, double weightDecay)
    {
        var rotated = rowBasis.t().mm(gradient).mm(columnBasis);
        Blend(momentum, MomentumDecay, rotated, 1 - MomentumDecay);
        Blend(squares, SquareDecay, rotated * rotated, 1 - SquareDecay);
        double unbiased = Math.Sqrt(1 - Math.Pow(SquareDecay, step)) / (1 - Math.Pow(MomentumDecay, step));
        var direction = rowBasis.mm(momentum / squares.sqrt().add_(Tiny, One)).mm(columnBasis.t());
        Blend(weights, 1 - rate * weightDecay, direction, -rate * unbiased);
        if (step < RefreshEvery || step % 2 == 0)
        {
            rowCovariance.addmm_(gradient, gradient.t(), beta: (float)SquareDecay);
            columnCovariance.addmm_(gradient.t(), gradient, beta: (float)SquareDecay);
        }

        if (step % RefreshEvery == 0 || (step < RefreshEvery && long.IsPow2(step)))
        {
            var rowTurn = Refresh(rowBasis, rowCovariance);
            var columnTurn = Refresh(columnBasis, columnCovariance);
            momentum.copy_(rowTurn.mm(momentum).mm(columnTurn.t()));
            squares.copy_((rowTurn * rowTurn).mm(squares).mm((columnTurn * columnTurn).t()));
        }
    }

    private static void Blend(Tensor target, double keep, Tensor other, double weight)
    {
        using Scalar kept = keep;
        using Scalar added = weight;
        target.mul_(kept).add_(other, added);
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
