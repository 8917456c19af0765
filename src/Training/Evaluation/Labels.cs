using Surrogate.DataGen;
using static Surrogate.Solvers.QueueField;

namespace Surrogate.Training;

internal static class Labels
{
    /// <summary>Precise enough to judge a model by: the mean response's standard error is at most 1%.</summary>
    public static bool IsSharp(this Label label) => label.ErrorOf(MeanResponse) <= 0.01 * label[MeanResponse];

    /// <summary>Waits for over a fifth of its response.</summary>
    public static bool IsCongested(this Label label) => label[MeanWait] > 0.2 * label[MeanResponse];
}
