package longevity

// Pooled is fitted by TestStudyLifeExpectancy, to the death rates of 83 countries in the United Nations'
// World Population Prospects, and to five yearly series of the Human Mortality Database and Japan's IPSS.
var Pooled = Rule{
	Falls: [...]ByBand{
		{0.0294, 0.0463, 0.0314, 0.0259, 0.0201, 0.0141, 0.0119, 0.01, 0.0073, 0.0046},
		{0.0429, 0.043, 0.0196, 0.0173, 0.0139, 0.0115, 0.0124, 0.0119, 0.0095, 0.0064},
		{0.0317, 0.0307, 0.0306, 0.0194, 0.0216, 0.0227, 0.0248, 0.0256, 0.0182, 0.0081},
	},
	Recency: 1, Trust: 0.8, HalfYears: 2, Smoothing: 40, SexTrust: 1,
	Floor: [...]float64{0.036, 0.024, 0.014}, Unseen: 0.014, Swing: 0.6,
}
