namespace Surrogate.Inference;

/// <summary>
/// A figure whose interval is calibrated. Model files store curves in this order, and feature set 1 has the first
/// seven. Those have the numbers of their <see cref="Solvers.QueueField"/>.
/// </summary>
internal enum CalibratedField
{
    MeanWait,
    MeanResponse,
    P50Response,
    P95Response,
    P99Response,
    WaitProbability,
    LossProbability,
    AbandonProbability,
    P999Response,
}

internal static class CalibratedFields
{
    public const int Count = (int)CalibratedField.P999Response + 1;

    public static bool IsProbability(this CalibratedField field) =>
        field is >= CalibratedField.WaitProbability and <= CalibratedField.AbandonProbability;

    /// <summary>A percentile's share; null for any other field.</summary>
    public static double? Level(this CalibratedField field) =>
        field switch
        {
            CalibratedField.P50Response => 0.5,
            CalibratedField.P95Response => 0.95,
            CalibratedField.P99Response => 0.99,
            CalibratedField.P999Response => 0.999,
            _ => null,
        };

    /// <summary>The percentile whose calibration stands for that at another level.</summary>
    public static CalibratedField Nearest(double level) =>
        level switch
        {
            < 0.8 => CalibratedField.P50Response,
            < 0.975 => CalibratedField.P95Response,
            < 0.997 => CalibratedField.P99Response,
            _ => CalibratedField.P999Response,
        };
}
