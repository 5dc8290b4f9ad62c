package demog_test

import (
	"fmt"

	"github.com/marriagemkt/marriagemkt/demog"
)

func Example() {
	var people demog.ByGroup
	people[demog.Female][demog.NeverMarried][25] = 600
	people[demog.Female][demog.Married][25] = 400
	fmt.Println(people.AllStatuses(demog.Female)[25], "women aged 25")

	marriages := demog.NewMatrix(demog.AgeRange{Min: 20, Max: 39}, demog.AgeRange{Min: 20, Max: 39})
	marriages.Add(27, 25, 30)
	marriages.Add(31, 25, 10)
	fmt.Printf("%v of them marry, men %.0f years older on average\n", marriages.Margin(demog.Female)[25], marriages.MeanGap())
	// Output:
	// 1000 women aged 25
	// 40 of them marry, men 3 years older on average
}

// A path is joined by straight lines, and is flat beyond its ends.
func ExamplePath() {
	tfr := demog.Path{{Year: 2030, Value: 1.5}, {Year: 2050, Value: 1.9}}
	fmt.Printf("%.1f %.1f %.1f\n", tfr.At(2020), tfr.At(2040), tfr.At(2090))
	// Output: 1.5 1.7 1.9
}
