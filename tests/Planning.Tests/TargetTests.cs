namespace Surrogate.Planning.Tests;

public class TargetTests
{
    // M/M/1 at load 0.5: the mean wait is 1 and the mean response 2.
    private static readonly QueueResult Half = QueueSolver.Solve(
        new(1, null, [new("only", 0.5, Distribution.Exponential(1))])
    );

    [Fact]
    public void ALimitHoldsAtEqualityUnlessItIsStrict()
    {
        Assert.True(Target.AtMost(QueueField.MeanResponse, 2).IsMetBy(Half));
        Assert.True(Target.AtLeast(QueueField.MeanWait, 1, "only").IsMetBy(Half));
        Assert.True(Target.UtilizationAtMost(0.5).IsMetBy(Half));
        Assert.False(Target.AtMost(QueueField.MeanResponse, 1.999).IsMetBy(Half));
        Assert.False(new Target(Figure.Utilization, isCeiling: true, isStrict: true, 0.5).IsMetBy(Half));
    }

    [Theory]
    [InlineData(-1)]
    [InlineData(double.NaN)]
    public void ALimitThatIsNoSizeIsRefused(double limit) =>
        Assert.Equal("meanWait", Assert.Throws<InputException>(() => Target.AtMost(QueueField.MeanWait, limit)).Field);
}
