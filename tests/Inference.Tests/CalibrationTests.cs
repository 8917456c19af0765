namespace Surrogate.Inference.Tests;

public class CalibrationTests
{
    [Theory]
    [InlineData(0.0001, 0.01)]
    [InlineData(0.0051, 0.025)]
    [InlineData(0.02, 0.06)]
    public void A_half_width_lies_between_those_of_its_neighbouring_bands(double spread, double halfWidth) =>
        Close.Relative(halfWidth, new CalibrationCurve([0.0002f, 0.01f], [100, 3]).HalfWidth(spread), 1e-6);
}
